"""Reading tables from files. The public names are in `pinchlab` itself."""
