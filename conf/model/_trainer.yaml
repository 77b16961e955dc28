# The trainer of every network.
epochs: 60  # the most passes over the training windows
# How the window's samples are z-scored. data: per person; feature: with the training subjects' mean
# and deviation; none: not at all, so they are in bpm
standardize: data
patience: 8  # epochs without a better loss on the held-back subjects; 0 runs every epoch
validation: 0.2  # the share of training subjects that is held back
batch_size: 64  # windows in each step
optimizer: adam  # adam, adamw, rmsprop, or sgd with a momentum of 0.9
learning_rate: 0.001  # the optimiser's step size in the first epoch
weight_decay: 0.0  # the optimiser's penalty on large weights
# How the learning rate falls. none: it does not; cosine: to zero at `epochs`; step: to a tenth after
# each third of `epochs`; plateau: by half after three epochs without a better loss
scheduler: none
device: auto  # auto: a CUDA or Apple GPU if there is one; or a torch device, such as cpu
