"""The parts of the `jcf` command. Its entry point is `jcf_tools.cli`."""
