"""Linear sketches of frequencies, and the sketch switching that makes them robust."""
