# A person goes to the group that most of their windows are nearest to.
defaults: [_groups, _self_]
name: per_subject
