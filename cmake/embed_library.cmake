# Writes OUTPUT, a C file that holds every source in FOLDER as a byte array.
file(GLOB files RELATIVE "${FOLDER}" "${FOLDER}/*.asm")
set(code "#include \"assemble/library.h\"\n\nconst LibraryFile library_files[] = {\n")
foreach(name IN LISTS files)
  file(READ "${FOLDER}/${name}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND code "    {\"stdlib/${name}\", (const unsigned char[]){${bytes}0}},\n")
endforeach()
file(WRITE "${OUTPUT}" "${code}    {0, 0},\n};\n")
