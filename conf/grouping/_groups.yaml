# Subjects are clustered into groups, and each group gets a model. Both options have these settings.
clusters: auto  # the number of groups, or auto for the best silhouette score on the training subjects
max_clusters: 8  # the largest number of groups that auto tries
# What people are clustered by. statistical, temporal: the mean of those features over their windows;
# activity: their mean heart rate in each activity
profile: statistical
metric: euclidean  # the distance between profiles: euclidean, or dtw for dynamic time warping
restarts: 10  # runs of k-means, of which the best is kept
min_subjects: 3  # a group with fewer subjects uses a model of all training subjects
