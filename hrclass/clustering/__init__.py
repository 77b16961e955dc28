"""Subject profiles, their groups, and the routing of unseen people."""
