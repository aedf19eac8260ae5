#include "lsp/recipes.h"

#include <string.h>

#include "base/text.h"
#include "lsp/uri.h"

static const char project_file_name[] = "beamlock.project";

// Double quotes keep blanks in a word, and are left out of it.
static const char *read_word(Arena *arena, const char **text) {
    Buffer word = {.arena = arena};
    for (bool is_quoted = false; !strchr(is_quoted ? "\r\n" : " \t\r\n", **text); ++*text) {
        if (**text == '"')
            is_quoted = !is_quoted;
        else
            buffer_add_byte(&word, **text);
    }
    return buffer_text(&word);
}

static Recipes read_recipes(Arena *arena, const char *path, const char *text) {
    Recipes recipes = {0};
    for (uint32_t line = 0; *text; line++) {
        Recipe recipe = {path_folder(arena, path), .project_file = path, .line = line};
        for (text += strspn(text, " \t"); !strchr("#\r\n", *text); text += strspn(text, " \t"))
            PUSH(arena, recipe.arguments, read_word(arena, &text));
        if (recipe.arguments.count)
            PUSH(arena, recipes, recipe);
        text += strcspn(text, "\r\n");
        text += text_line_ending(text);
    }
    return recipes;
}

Recipes recipes_from_project_file(Arena *arena, const char *folder) {
    for (; folder; folder = path_parent(arena, folder)) {
        const char *path = path_join(arena, folder, project_file_name);
        Buffer text = {.arena = arena};
        if (!file_read(path, &text)) {
            text_normalise(&text);
            return read_recipes(arena, path, buffer_text(&text));
        }
    }
    return (Recipes){0};
}

bool recipes_is_project_file(const char *path) {
    return path_equal(path + path_folder_length(path), project_file_name);
}

Recipe recipe_guess(Arena *arena, const char *path, const char *top) {
    // Whether the real command has -o is not known, and a fragment need not SAVE.
    const char *const arguments[] = {
        "-i", path + path_folder_length(path), "-o", "OUT", "--warning-off", "no-save"};
    Recipe recipe = {.folder = path_folder(arena, path)};
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        PUSH(arena, recipe.arguments, arguments[i]);
    const char *way_up = "";
    for (const char *folder = path_parent(arena, recipe.folder);
         folder && strlen(folder) >= strlen(top); folder = path_parent(arena, folder)) {
        way_up = arena_printf(arena, "%s../", way_up);
        PUSH(arena, recipe.arguments, "-I");
        PUSH(arena, recipe.arguments, way_up);
    }
    return recipe;
}

static const char *copy_text(Arena *arena, const char *text) {
    return text ? arena_copy(arena, text, strlen(text)) : NULL;
}

Recipe recipe_copy(Arena *arena, const Recipe *recipe) {
    Recipe copy = {copy_text(arena, recipe->folder),
                   .project_file = copy_text(arena, recipe->project_file), .line = recipe->line};
    EACH (const char *const, argument, recipe->arguments)
        PUSH(arena, copy.arguments, copy_text(arena, *argument));
    return copy;
}

bool recipe_equal(const Recipe *left, const Recipe *right) {
    bool is_equal = path_equal(left->folder, right->folder) && left->line == right->line &&
                    !left->project_file == !right->project_file &&
                    left->arguments.count == right->arguments.count;
    for (uint32_t i = 0; is_equal && i < left->arguments.count; i++)
        is_equal = !strcmp(left->arguments.items[i], right->arguments.items[i]);
    return is_equal;
}
