"""From files to a collection. Each format has a module with `find(source)`."""
