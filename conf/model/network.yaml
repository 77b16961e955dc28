# Your own torch.nn.Module. It also has the trainer's settings.
defaults: [_trainer, _self_]
name: network
family: network
module: {}  # the class as `_target_`, such as nets.GRU, and the parameters of its constructor
