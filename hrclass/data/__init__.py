"""The heart-rate table: reading it, resampling it and cutting it into windows."""
