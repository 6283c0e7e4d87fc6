#include "adapters/host/signals.h"
#include "adapters/host/text.h"
#include "services/admin/as_folder.h"
#include "as_sheet.h"
#include "services/common/output.h"

enum { PROGRESS_ROWS = 1000 };

typedef struct {
    const char *path;
    file_batch files;
    as_store *store;
    csv_reader csv;
    sheet_header header;
    size_t rows, clients, servers, groups, grants;
} import;

static bool import_device(import *job, const sheet_row *row, problem *why)
{
    if (!job->files.folder)
        return FAIL(why, "a new device needs --out, for its configuration file");
    bool is_client = row->args.command == &AS_ADD_CLIENT_COMMAND;
    file_path path;
    enrolment entry = {.store = job->store, .path = path.text, .given = row->keys};
    bool done = folder_path(job->files.folder, operand(&row->args, 0), &path, why) &&
                (is_client ? enrol_client : enrol_server)(&entry, &row->args, why);
    ace_bytes text = {0};
    done = close_enrolment_text(&entry, &text, why) && done &&
           add_enrolment_files(&entry, text, &job->files, why);
    ace_port_wipe(BUFFER_OF(entry));
    ++*(is_client ? &job->clients : &job->servers);
    return done;
}

static bool import_row(import *job, problem *why)
{
    sheet_row row;
    if (!is_undisturbed(why) || !sheet_read_row(&job->header, &job->csv, &row, why))
        return false;
    if (row.args.command == &AS_ADD_GROUP_COMMAND) {
        job->groups++;
        return enrol_group(job->store, &row.args, why);
    }
    if (row.args.command != &AS_GRANT_COMMAND)
        return import_device(job, &row, why);
    job->grants++;
    return apply_grant(job->store, &row.args, why);
}

static bool import_rows(import *job, const char *text, size_t size, problem *why)
{
    csv_reader *csv = &job->csv;
    if (!sheet_read_header(csv, &job->header, why))
        return false;
    while (csv_next(csv, why)) {
        if (csv->count == 0)
            return true;
        if (!import_row(job, why))
            return false;
        if (++job->rows % PROGRESS_ROWS == 0)
            log_line("%zu rows, %zu%%", job->rows, 100 * (size_t)(csv->at - text) / size);
    }
    return false;
}

static bool import_text(import *job, const arguments *args, char *text, size_t size, problem *why)
{
    job->store = begin_change(args, why);
    if (!job->store)
        return false;
    hold_ending_signals();
    job->csv = csv_start(text);
    bool is_new = batch_is_new(&job->files, why);
    bool is_read = is_new && import_rows(job, text, size, why);
    if (end_change_with_files(job->store, is_read, &job->files, why) == EXIT_DONE)
        return true;
    problem cause = *why;
    if (is_read || !is_new)
        return FAIL(why, "%s; nothing was imported", cause.text);
    return FAIL(why, "%s:%u: %s; nothing was imported", job->path,
                job->csv.line > 0 ? job->csv.line : 1, cause.text);
}

static int run(const arguments *args, problem *why)
{
    const char *path = operand(args, 0);
    char *text;
    size_t size;
    if (!text_load(path, &text, &size, why))
        return EXIT_USAGE;
import job = {.path = path, .files.folder = option_text(args, "--out") };
    bool done = import_text(&job, args, text, size, why);
    release_secret(text, size);
    if (!done)
        return EXIT_USAGE;
    printf("imported clients: %zu, resource servers: %zu, ", job.clients, job.servers);
    if (job.groups > 0)
        printf("groups: %zu, ", job.groups);
    printf("grants: %zu\n", job.grants);
    return EXIT_DONE;
}

const command AS_IMPORT_COMMAND = {
    .name = "as import",
    .summary = "Register devices and grants from a CSV file, all or none.",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--out", "FOLDER",
             .help = "the folder to create for the devices' configuration files"},
            {0},
        },
    .run = run,
};
