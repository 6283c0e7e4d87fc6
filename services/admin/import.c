#include "import.h"

#include "adapters/host/signals.h"
#include "adapters/host/text.h"
#include "enrol.h"
#include "services/common/output.h"
#include "sheet.h"

enum { PROGRESS_ROWS = 1000 };

typedef struct {
    const char *path;
    file_batch files;
    as_store *store;
    csv_reader csv;
    sheet_header header;
    size_t rows;
    import_counts added;
} import_job;

static bool import_device(import_job *job, const sheet_row *row, problem *why)
{
    if (!job->files.folder)
        return FAIL(why, "a new device needs --out, for its configuration file");
    bool is_client = row->type == ROW_CLIENT;
    file_path path;
    enrolment entry = {.store = job->store, .path = path.text};
    bool done = folder_path(job->files.folder, row->asked.name, &path, why) &&
                (is_client ? enrol_client : enrol_server)(&entry, &row->asked, why);
    ace_bytes text = {0};
    done = close_enrolment_text(&entry, &text, why) && done &&
           add_enrolment_files(&entry, text, &job->files, why);
    ace_port_wipe(BUFFER_OF(entry));
    ++*(is_client ? &job->added.clients : &job->added.servers);
    return done;
}

static bool import_row(import_job *job, problem *why)
{
    sheet_row row;
    if (!is_undisturbed(why) || !sheet_read_row(&job->header, &job->csv, &row, why))
        return false;
    if (row.type == ROW_GROUP) {
        job->added.groups++;
        return enrol_group(job->store, &row.asked, why);
    }
    if (row.type != ROW_GRANT)
        return import_device(job, &row, why);
    job->added.grants++;
    return apply_grant(job->store, &row.asked, why);
}

static bool import_rows(import_job *job, const char *text, size_t size, problem *why)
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

static bool import_text(import_job *job, const char *database, char *text, size_t size,
                        problem *why)
{
    job->store = begin_change(database, why);
    if (!job->store)
        return false;
    hold_ending_signals();
    job->csv = csv_start(text);
    bool is_new = batch_is_new(&job->files, why);
    bool is_read = is_new && import_rows(job, text, size, why);
    if (end_change_with_files(job->store, is_read, &job->files, why))
        return true;
    problem cause = *why;
    if (is_read || !is_new)
        return FAIL(why, "%s; nothing was imported", cause.text);
    return FAIL(why, "%s:%u: %s; nothing was imported", job->path,
                job->csv.line > 0 ? job->csv.line : 1, cause.text);
}

bool admin_import(const char *database, const char *path, const char *folder, import_counts *added,
                  problem *why)
{
    char *text;
    size_t size;
    if (!text_load(path, &text, &size, why))
        return false;
    import_job job = {.path = path, .files.folder = folder};
    bool done = import_text(&job, database, text, size, why);
    release_secret(text, size);
    *added = job.added;
    return done;
}
