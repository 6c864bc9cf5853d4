"""Reading and writing networks, and the catalogue of samples and downloads."""
