defaults: [_network, _self_]
name: cnn
fusion: none  # the raw window alone
