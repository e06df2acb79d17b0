"""Files and servers: atomic writes, archives, downloads, the Mangal client and tables."""
