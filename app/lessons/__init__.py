"""The lessons, which are TOML files, and the code that reads them."""
