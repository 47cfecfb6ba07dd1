# test_python.py runs these where the wheel is installed.
collect_ignore = ["in_wheel"]
