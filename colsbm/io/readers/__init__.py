"""One module for each file format, with `find(source)`, and the steps that they share."""
