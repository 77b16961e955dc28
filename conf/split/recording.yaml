# Within each person, leave out each recording or day. This gives no score on unseen people.
name: recording
by: auto  # what to hold out: recording or day; auto takes recordings if a person has several at different times
