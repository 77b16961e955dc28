# Your own files: tables, device exports or waveforms. What is null is found from the content.
name: table
path: null  # a file, a folder, or a list of them

columns:  # a header, a position counted from 1, or false to do without
  subject: null  # the person
  recording: null  # the session or file of that person
  time: null  # a date and time, or elapsed time
  date: null  # the date, if it has a column of its own
  zone: null  # the time zone or the offset from UTC, if it has a column
  bpm: null  # the heart rate
  rr: null  # intervals between beats, in place of bpm
  activity: null  # the label
subject: null  # one name for all rows that have none
subject_from: file  # file or folder: whether each file or each folder is a person, if no column names them
# true: each path, or each entry of a single folder, is a study with people of its own.
# false: a name means the same person everywhere. null: the same, with a warning if in doubt.
studies: null
metadata_columns: []  # columns with one value per subject, such as site or age, to keep as metadata

time_unit: null  # the unit of times given as numbers: s, ms, us, ns, min, h, excel, or a number of seconds
time_format: null  # the form of times given as text: mm:ss, hh:mm, or a pattern such as "%d.%m.%y %H.%M"
date_order: null  # dmy, mdy or ymd, where 03/04 could be either
timezone: null  # the wearer's zone, such as Europe/Paris; for times without one, in UTC, or from Apple Health
interval: null  # seconds between rows, for a table without times
keep_suspect: false  # keep values that look stuck, or like a device's code or fill value for no reading

encoding: null  # the encoding of text that is not Unicode, such as cp1251
sheet: null  # the sheet to read from a workbook
device: null  # the one to keep, of the sources in an Apple Health export or the columns of STEP

labels: null  # a table of intervals: subject, start, end, activity
label_columns:  # the columns of that table, given as in `columns`
  subject: null  # the person
  recording: null  # the session or file of that person
  start: null  # when the activity began
  end: null  # when it ended
  date: null  # the date, if start and end are times of day
  end_date: null  # the end's date, if it has one of its own
  duration: null  # how long it lasted, in place of end
  activity: null  # the label
label_clock: null  # elapsed or day: whether its 10:30 counts from the start, or is a time of day
workouts: false  # label with the workouts and sports that an export holds

signal: null  # ecg, ipg, dzdt or pulse: the files are waveforms, so find their beats
channel: null  # the waveform's channel, by name or by a number from 1
fs: null  # the waveform's samples a second, where the file does not say
