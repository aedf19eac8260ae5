# Writes OUTPUT, a C file whose array NAME holds every file that matches ROOT/PATTERN.
file(GLOB files RELATIVE "${ROOT}" "${ROOT}/${PATTERN}")
set(code "#include \"base/embedded.h\"\n\nconst EmbeddedFile ${NAME}[] = {\n")
foreach(path IN LISTS files)
  file(READ "${ROOT}/${path}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND code "    {\"${path}\", (const unsigned char[]){${bytes}0}},\n")
endforeach()
file(WRITE "${OUTPUT}" "${code}    {0, 0},\n};\n")
