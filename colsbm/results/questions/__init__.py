"""One module for each question. Each turns numbers into an answer, and runs nothing."""
