# A new person gets the model of the group that most of their windows are nearest to.
# It also has the shared groups settings.
defaults: [_groups, _self_]
name: per_subject
