# Also log the config, the scores, the training curves and the files to MLflow. It needs the mlflow extra.
name: mlflow
uri: null  # the store or server; by default MLFLOW_TRACKING_URI, or else sqlite:///mlflow.db
experiment: hrclass  # the MLflow experiment that holds the runs; it is created if need be
files: true  # upload the report, the figures and the tables, which hold each person's results
