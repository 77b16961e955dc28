# Each window of a new person gets the model of the group that it is nearest to.
# It also has the shared groups settings.
defaults: [_groups, _self_]
name: per_window
