"""The generation loop: its pace, its end and its reports."""
