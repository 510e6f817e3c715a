"""``kernelcore app --class``: where the room can reach the app, who may enter, and what the teacher sees."""
