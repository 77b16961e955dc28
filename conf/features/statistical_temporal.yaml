name: statistical_temporal
