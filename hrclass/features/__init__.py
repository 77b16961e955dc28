"""Windows in, named feature vectors out."""
