"""Heart beats and pulse-wave indices from raw waveforms."""
