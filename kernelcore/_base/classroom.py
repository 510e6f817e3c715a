"""What the class's server and the app agree on."""

TEACHER_PATH = "/teacher"
TEACHER_KEY_VARIABLE = "KERNELCORE_TEACHER_KEY"  # set by the server, anew for each class
