"""`em-plus`, our own EM method, and its controls `em-kicks` and `ils`. A problem gives a `Landscape`."""
