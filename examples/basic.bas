10 MODE 2
20 *CODE 1
30 PRINT "Type, or press" ' "Q to stop."
40 REPEAT
50 key = INKEY(5)
60 IF key > 31 THEN SOUND &11, -9, key, 2
70 A% = 136 : X% = 2 : late = (USR(&FFF4) AND &FF00) DIV 256
80 PRINT TAB(0,4); "TIME "; TIME; TAB(0,5); "Late "; late
90 UNTIL key = ASC "Q"
100 *CODE 0
