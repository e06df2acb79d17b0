"""Formats that list nodes and links: GraphML, GML, Pajek, Mangal, SCOR and cheddar."""
