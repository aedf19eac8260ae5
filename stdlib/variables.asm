\ Page-zero variables and records, without numbering them by hand.
\ Each macro takes a name as a string, and defines it where the macro is called.

\ Until ZP_RANGE says otherwise, the bytes are those that the MOS and BASIC leave for the user.
FUNCTION ZP__NEXT() = RECALL("stdlib zp next", &70)
FUNCTION ZP__LAST() = RECALL("stdlib zp last", &8F)

\ How many bytes ZP_VAR can still give out.
FUNCTION ZP_FREE() = ZP__LAST() + 1 - ZP__NEXT()

\ Later variables come from these addresses, both included.
MACRO ZP_RANGE first, last
    IF first < 0 OR last < first OR last > &FF OR first <> INT(first) OR last <> INT(last)
        ERROR "ZP_RANGE takes a first and a last address, from 0 to &FF"
    ENDIF
    REMEMBER "stdlib zp next", first
    REMEMBER "stdlib zp last", last
ENDMACRO

MACRO VARIABLES__CHECK_SIZE size
    IF size < 0 OR size <> INT(size)
        ERROR "the size must be a whole number of bytes, but is " + STR$(size)
    ENDIF
ENDMACRO

MACRO ZP_VAR name, size = 1
    VARIABLES__CHECK_SIZE size
    IF size > ZP_FREE()
        shortfall = name + " needs " + STR$(size) + ", with " + STR$(ZP_FREE()) + " left"
        ERROR "page zero is full: " + shortfall + "; ZP_RANGE gives more"
    ENDIF
    DEFINE name, ZP__NEXT()
    REMEMBER "stdlib zp next", ZP__NEXT() + size
ENDMACRO

\ The name of the record that is open, or "".
FUNCTION RECORD__NAME() = RECALL("stdlib record", "")
FUNCTION RECORD__SIZE() = RECALL("stdlib record size", 0)

MACRO RECORD name
    IF RECORD__NAME() <> ""
        ERROR "the record " + RECORD__NAME() + " has no ENDRECORD before this one"
    ELIF name = ""
        ERROR "a record needs a name"
    ENDIF
    REMEMBER "stdlib record", name
    REMEMBER "stdlib record size", 0
ENDMACRO

\ Defines record_name as the field's offset.
MACRO FIELD name, size = 1
    VARIABLES__CHECK_SIZE size
    IF RECORD__NAME() = ""
        ERROR "FIELD has no RECORD before it"
    ENDIF
    DEFINE RECORD__NAME() + "_" + name, RECORD__SIZE()
    REMEMBER "stdlib record size", RECORD__SIZE() + size
ENDMACRO

\ Defines record_SIZE.
MACRO ENDRECORD
    IF RECORD__NAME() = ""
        ERROR "ENDRECORD has no RECORD before it"
    ENDIF
    DEFINE RECORD__NAME() + "_SIZE", RECORD__SIZE()
    REMEMBER "stdlib record", ""
ENDMACRO
