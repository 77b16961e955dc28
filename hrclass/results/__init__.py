"""Results as plain data, and the folders that store them."""
