# cmake -DFOLDER=<definitions> -DOUTPUT=<file.cpp> -P EmbedDefinitions.cmake
# Writes a source file that holds the text of every definition in the folder.

file(GLOB_RECURSE paths RELATIVE "${FOLDER}" "${FOLDER}/*.def")
list(SORT paths)

set(entries "")
foreach(path IN LISTS paths)
    file(READ "${FOLDER}/${path}" text)
    string(APPEND entries "        {\"${path}\"sv, R\"definition(${text})definition\"sv},\n")
endforeach()

file(WRITE "${OUTPUT}" "// Generated from codec/definitions. Do not edit.
#include \"embedded.hpp\"

std::span<const northmark::detail::EmbeddedFile> northmark::detail::embedded_files() {
    using namespace std::string_view_literals;
    static constexpr EmbeddedFile files[] = {
${entries}    };
    return files;
}
")
