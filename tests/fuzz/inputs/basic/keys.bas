10 MODE 2 : PRINT "Type, or press" ' "Q to stop."
20 CALL &900
30 REPEAT
40 key = INKEY(5)
50 IF key > 31 THEN SOUND &11, -9, key, 2
60 PRINT TAB(0,4); "TIME "; TIME; TAB(0,5); "Late "; USR(&906) AND &FF
70 UNTIL key = ASC "Q"
80 CALL &903
