defaults: [_network, _self_]
name: cnn_late
fusion: late  # features join after the first dense layer (the paper's model 1)
