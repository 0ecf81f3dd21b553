"""Finding integer points. A guess needs no proof, only an exact check of the point itself."""
