# Each window goes to the group that it is nearest to.
defaults: [_groups, _self_]
name: per_window
