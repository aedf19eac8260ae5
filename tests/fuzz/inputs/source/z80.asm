MACHINE "cpc"
size equ 0x10 | 1
        org #4000
        MACRO wait n : ds n, 0 : ENDM
start:  ex af,af' : ld (ix-size),"A" : set 1,(iy+2),b
loop    djnz loop
        jp nz,$ : ld hl,(text) : rst 38h : out (c),0
        wait COST("ldir")
text:   db 'text', "Z"+128 : dw start
        SAVE "A.BIN", start, $
