# Shared by the four networks. The paper gives none of these values.
family: cnn
standardize: data  # the window's samples; data: z-scored per person; feature: by the training set
filters: 16
kernel_size: 7  # seconds
pool_size: 2
dropout: 0.2
dense: 64  # units in each hidden dense layer
epochs: 60  # at most
patience: 8  # epochs without a better loss on the held-back subjects; 0 runs every epoch
validation: 0.2  # the share of training subjects that is held back
batch_size: 64
learning_rate: 0.001  # for Adam
device: auto  # auto: a CUDA or Apple GPU if there is one; or a torch device, such as cpu
