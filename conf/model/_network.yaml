# Shared by the paper's four networks. The paper gives none of these values.
defaults: [_trainer, _self_]
family: cnn
filters: 16  # the number of filters in the convolution
kernel_size: 7  # the length of a filter, in seconds
pool_size: 2  # the length of a max pool, in seconds
dropout: 0.2  # the share of the convolution's outputs that is dropped in training
dense: 64  # units in each hidden dense layer
