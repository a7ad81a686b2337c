"""One module per picture in the manual, each with `draw(folder)`."""
