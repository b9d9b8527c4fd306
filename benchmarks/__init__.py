"""Speed and accuracy on the gallery. Run a part as `python -m benchmarks.speed`."""
