# Results go to their folder only.
name: none
