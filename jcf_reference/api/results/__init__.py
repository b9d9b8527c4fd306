"""What the public functions return, and how it prints. Nothing here decides a structure."""
