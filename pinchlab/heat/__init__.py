"""Heat integration, one file for each textbook step. The public names are in `pinchlab` itself."""
