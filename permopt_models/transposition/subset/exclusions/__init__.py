"""Lists the compatible choices of a subset in which many pairs exclude each other."""
