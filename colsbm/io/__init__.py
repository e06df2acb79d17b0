"""Files and servers: readers, downloads, the Mangal client, saved results and tables."""
