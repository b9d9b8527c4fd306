"""The default method, which goes beyond the paper: propose structures, then certify them."""
