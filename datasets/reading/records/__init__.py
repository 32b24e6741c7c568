"""Tables in nested lists and objects: JSON, and the variables of a MATLAB file."""
