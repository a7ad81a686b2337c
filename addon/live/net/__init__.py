"""Edit Control Points: the control net as a temporary wire object in Edit Mode.

wire      The object itself, whose vertices are numbered control points.
sync      Opens and closes a wire, and keeps it and its definition in agreement.
finding   The wires in the file: those that are open, and strays.
lifetime  When a wire goes, and how that stays safe for undo. `running` helps it without a window.
saving    Keeps wires out of files.
viewport  The user's settings that an open net borrows.
"""
