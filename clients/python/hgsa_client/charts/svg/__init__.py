"""The Gantt chart as a still picture, for reports and print."""
