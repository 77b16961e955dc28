defaults: [_network, _self_]
name: cnn_early
fusion: early  # features are appended to the window (the paper's model 2)
