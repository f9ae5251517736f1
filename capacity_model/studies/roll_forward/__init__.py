"""Where does the plant stand some periods from now?"""
