# Hold out all subjects of one data set, site or device at a time.
name: group
by: null  # the column of data.metadata that gives each subject's data set, site or device
