CREATE TABLE carrier (
    name VARCHAR NOT NULL, PRIMARY KEY (name)
);

CREATE TABLE tariff (
    id INTEGER NOT NULL, slug VARCHAR NOT NULL, carrier VARCHAR, jurisdiction VARCHAR, title VARCHAR,
    tariff_number VARCHAR, first_effective TEXT, last_effective TEXT, rate_count INTEGER NOT NULL, PRIMARY KEY (id),
    UNIQUE (slug), FOREIGN KEY(carrier) REFERENCES carrier (name)
);
CREATE INDEX ix_tariff_carrier ON tariff (carrier);

CREATE TABLE document (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, source_file VARCHAR NOT NULL, sha256 VARCHAR NOT NULL,
    media VARCHAR NOT NULL, pages INTEGER, carrier VARCHAR, jurisdiction VARCHAR, title VARCHAR,
    tariff_number VARCHAR, effective TEXT, symbols VARCHAR NOT NULL, learned_at VARCHAR NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id)
);
CREATE INDEX ix_document_sha256 ON document (sha256);
CREATE INDEX ix_document_tariff_id ON document (tariff_id);

CREATE TABLE sheet (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_key VARCHAR NOT NULL, section VARCHAR, number VARCHAR, revision INTEGER,
    role VARCHAR NOT NULL, cancels_revision INTEGER, cancels_number VARCHAR, cancelled_on TEXT,
    cancelled_by_revision INTEGER, issued TEXT, effective_from TEXT, effective_to TEXT, superseded INTEGER NOT NULL,
    reprint INTEGER NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id)
);
CREATE INDEX ix_sheet_tariff_id ON sheet (tariff_id);

CREATE TABLE listed_sheet (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, section VARCHAR, number VARCHAR NOT NULL,
    revision INTEGER NOT NULL, in_filing INTEGER NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id), FOREIGN KEY(document_id) REFERENCES document (id),
    FOREIGN KEY(sheet_id) REFERENCES sheet (id)
);
CREATE INDEX ix_listed_sheet_tariff_id ON listed_sheet (tariff_id);

CREATE TABLE gap (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, sheet_key VARCHAR, gap_from TEXT, gap_to TEXT,
    vacant INTEGER NOT NULL, message VARCHAR NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id)
);
CREATE INDEX ix_gap_tariff_id ON gap (tariff_id);

CREATE TABLE service (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, name VARCHAR NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id)
);
CREATE INDEX ix_service_tariff_id ON service (tariff_id);

CREATE TABLE paragraph (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, parent_id INTEGER, service_id INTEGER,
    citation VARCHAR NOT NULL, heading VARCHAR, text VARCHAR NOT NULL, block_places VARCHAR NOT NULL,
    PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(parent_id) REFERENCES paragraph (id), FOREIGN KEY(service_id) REFERENCES service (id)
);
CREATE INDEX ix_paragraph_tariff_id ON paragraph (tariff_id);

CREATE TABLE footnote (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, paragraph_id INTEGER, marker VARCHAR NOT NULL,
    text VARCHAR NOT NULL, cited INTEGER NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id)
);
CREATE INDEX ix_footnote_tariff_id ON footnote (tariff_id);

CREATE TABLE paragraph_footnote_link (
    id INTEGER NOT NULL, paragraph_id INTEGER NOT NULL, footnote_id INTEGER NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id), FOREIGN KEY(footnote_id) REFERENCES footnote (id)
);
CREATE INDEX ix_paragraph_footnote_link_paragraph_id ON paragraph_footnote_link (paragraph_id);

CREATE TABLE printed_date (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, date TEXT NOT NULL, kind VARCHAR NOT NULL,
    text VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id)
);
CREATE INDEX ix_printed_date_tariff_id ON printed_date (tariff_id);

CREATE TABLE cross_reference (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, paragraph_id INTEGER, target VARCHAR NOT NULL,
    state VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id)
);
CREATE INDEX ix_cross_reference_tariff_id ON cross_reference (tariff_id);

CREATE TABLE figure (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, paragraph_id INTEGER, printed VARCHAR NOT NULL,
    role VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id)
);
CREATE INDEX ix_figure_tariff_id ON figure (tariff_id);

CREATE TABLE figure_table (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, paragraph_id INTEGER, role VARCHAR NOT NULL,
    headings VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id)
);
CREATE INDEX ix_figure_table_tariff_id ON figure_table (tariff_id);

CREATE TABLE figure_row (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, figure_table_id INTEGER NOT NULL, cells VARCHAR NOT NULL,
    PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(figure_table_id) REFERENCES figure_table (id)
);
CREATE INDEX ix_figure_row_figure_table_id ON figure_row (figure_table_id);
CREATE INDEX ix_figure_row_tariff_id ON figure_row (tariff_id);

CREATE TABLE rate_element (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, element_id VARCHAR NOT NULL, service_id INTEGER,
    name VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id), UNIQUE (element_id),
    FOREIGN KEY(service_id) REFERENCES service (id)
);
CREATE INDEX ix_rate_element_tariff_id ON rate_element (tariff_id);

CREATE TABLE rate (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, rate_id VARCHAR NOT NULL, history_id VARCHAR NOT NULL,
    element_id VARCHAR NOT NULL, service_id INTEGER, paragraph_id INTEGER, citation VARCHAR NOT NULL,
    element VARCHAR NOT NULL, element_path VARCHAR NOT NULL, description VARCHAR NOT NULL, usocs VARCHAR,
    kind VARCHAR, unit VARCHAR, amount_exact TEXT, printed VARCHAR NOT NULL, no_figure VARCHAR, term_min INTEGER,
    term_max INTEGER, position VARCHAR, change_symbol VARCHAR, effective_from TEXT, effective_to TEXT,
    closed_to_new TEXT, superseded INTEGER NOT NULL, latest INTEGER NOT NULL, learned_at VARCHAR NOT NULL,
    end_learned_at VARCHAR, status VARCHAR NOT NULL, correction_id INTEGER, origin VARCHAR NOT NULL,
    table_index INTEGER, row_index INTEGER, column_index INTEGER, row_label VARCHAR, column_heading VARCHAR,
    ocr_confidence FLOAT, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    UNIQUE (rate_id), FOREIGN KEY(element_id) REFERENCES rate_element (element_id),
    FOREIGN KEY(service_id) REFERENCES service (id), FOREIGN KEY(paragraph_id) REFERENCES paragraph (id),
    FOREIGN KEY(correction_id) REFERENCES correction (id)
);
CREATE INDEX ix_rate_element_id ON rate (element_id);
CREATE INDEX ix_rate_history_id ON rate (history_id);
CREATE INDEX ix_rate_paragraph_id ON rate (paragraph_id);
CREATE INDEX ix_rate_tariff_id ON rate (tariff_id);

CREATE TABLE rate_alias (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, former_id VARCHAR NOT NULL, rate_id VARCHAR NOT NULL,
    PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id), UNIQUE (former_id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id)
);
CREATE INDEX ix_rate_alias_tariff_id ON rate_alias (tariff_id);

CREATE TABLE qualifier (
    id INTEGER NOT NULL, rate_id VARCHAR NOT NULL, name VARCHAR NOT NULL, text VARCHAR NOT NULL, low TEXT,
    high TEXT, unit VARCHAR, above INTEGER NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id)
);
CREATE INDEX ix_qualifier_rate_id ON qualifier (rate_id);

CREATE TABLE usoc (
    code VARCHAR NOT NULL, shape VARCHAR NOT NULL, PRIMARY KEY (code)
);
CREATE INDEX ix_usoc_shape ON usoc (shape);

CREATE TABLE rate_usoc_link (
    id INTEGER NOT NULL, rate_id VARCHAR NOT NULL, code VARCHAR NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id), FOREIGN KEY(code) REFERENCES usoc (code)
);
CREATE INDEX ix_rate_usoc_link_code ON rate_usoc_link (code);
CREATE INDEX ix_rate_usoc_link_rate_id ON rate_usoc_link (rate_id);

CREATE TABLE rate_footnote_link (
    id INTEGER NOT NULL, rate_id VARCHAR NOT NULL, footnote_id INTEGER NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id), FOREIGN KEY(footnote_id) REFERENCES footnote (id)
);
CREATE INDEX ix_rate_footnote_link_footnote_id ON rate_footnote_link (footnote_id);
CREATE INDEX ix_rate_footnote_link_rate_id ON rate_footnote_link (rate_id);

CREATE TABLE closure (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, service_id INTEGER, paragraph_id INTEGER,
    footnote_id INTEGER, citation VARCHAR NOT NULL, text VARCHAR NOT NULL, kind VARCHAR NOT NULL, date TEXT,
    customer_class VARCHAR, term_min INTEGER, term_max INTEGER, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id), FOREIGN KEY(document_id) REFERENCES document (id),
    FOREIGN KEY(sheet_id) REFERENCES sheet (id), FOREIGN KEY(service_id) REFERENCES service (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id), FOREIGN KEY(footnote_id) REFERENCES footnote (id)
);
CREATE INDEX ix_closure_tariff_id ON closure (tariff_id);

CREATE TABLE rate_closure_link (
    id INTEGER NOT NULL, rate_id VARCHAR NOT NULL, closure_id INTEGER NOT NULL, PRIMARY KEY (id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id), FOREIGN KEY(closure_id) REFERENCES closure (id)
);
CREATE INDEX ix_rate_closure_link_closure_id ON rate_closure_link (closure_id);
CREATE INDEX ix_rate_closure_link_rate_id ON rate_closure_link (rate_id);

CREATE TABLE rule (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, service_id INTEGER, paragraph_id INTEGER,
    footnote_id INTEGER, citation VARCHAR NOT NULL, text VARCHAR NOT NULL, kind VARCHAR NOT NULL,
    parameters VARCHAR NOT NULL, correction_id INTEGER, PRIMARY KEY (id),
    FOREIGN KEY(tariff_id) REFERENCES tariff (id), FOREIGN KEY(document_id) REFERENCES document (id),
    FOREIGN KEY(sheet_id) REFERENCES sheet (id), FOREIGN KEY(service_id) REFERENCES service (id),
    FOREIGN KEY(paragraph_id) REFERENCES paragraph (id), FOREIGN KEY(footnote_id) REFERENCES footnote (id),
    FOREIGN KEY(correction_id) REFERENCES correction (id)
);
CREATE INDEX ix_rule_tariff_id ON rule (tariff_id);

CREATE TABLE rate_change (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, change_id VARCHAR NOT NULL, change VARCHAR NOT NULL,
    priced INTEGER NOT NULL, date TEXT, old_rate_id VARCHAR, new_rate_id VARCHAR, old_text VARCHAR,
    new_text VARCHAR, learned_at VARCHAR NOT NULL, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    UNIQUE (change_id), FOREIGN KEY(old_rate_id) REFERENCES rate (rate_id),
    FOREIGN KEY(new_rate_id) REFERENCES rate (rate_id)
);
CREATE INDEX ix_rate_change_date ON rate_change (date);
CREATE INDEX ix_rate_change_learned_at ON rate_change (learned_at);
CREATE INDEX ix_rate_change_new_rate_id ON rate_change (new_rate_id);
CREATE INDEX ix_rate_change_old_rate_id ON rate_change (old_rate_id);
CREATE INDEX ix_rate_change_tariff_id ON rate_change (tariff_id);

CREATE TABLE correction (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, entry_key VARCHAR NOT NULL, kind VARCHAR NOT NULL,
    reason VARCHAR NOT NULL, entry VARCHAR NOT NULL, source_text VARCHAR, found_at VARCHAR NOT NULL,
    problem VARCHAR, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id)
);
CREATE INDEX ix_correction_tariff_id ON correction (tariff_id);

CREATE TABLE finding (
    id INTEGER NOT NULL, tariff_id INTEGER NOT NULL, document_id INTEGER NOT NULL, source_page INTEGER,
    source_line INTEGER, box VARCHAR, sheet_id INTEGER, finding_id VARCHAR NOT NULL, check_name VARCHAR NOT NULL,
    severity VARCHAR NOT NULL, message VARCHAR NOT NULL, raised_by VARCHAR NOT NULL, rate_id VARCHAR,
    correction_id INTEGER, PRIMARY KEY (id), FOREIGN KEY(tariff_id) REFERENCES tariff (id),
    FOREIGN KEY(document_id) REFERENCES document (id), FOREIGN KEY(sheet_id) REFERENCES sheet (id),
    FOREIGN KEY(rate_id) REFERENCES rate (rate_id), FOREIGN KEY(correction_id) REFERENCES correction (id)
);
CREATE INDEX ix_finding_finding_id ON finding (finding_id);
CREATE INDEX ix_finding_rate_id ON finding (rate_id);
CREATE INDEX ix_finding_tariff_id ON finding (tariff_id);

CREATE TABLE run (
    id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at VARCHAR NOT NULL, finished_at VARCHAR NOT NULL,
    outcome VARCHAR NOT NULL, summary VARCHAR NOT NULL, corrections VARCHAR, undone_by INTEGER, unsent VARCHAR,
    PRIMARY KEY (id), FOREIGN KEY(undone_by) REFERENCES run (id)
);
CREATE INDEX ix_run_outcome ON run (outcome);

CREATE TABLE source_copy (
    sha256 VARCHAR NOT NULL, content BLOB NOT NULL, PRIMARY KEY (sha256)
);

CREATE TABLE extraction (
    digest VARCHAR NOT NULL, content BLOB NOT NULL, PRIMARY KEY (digest)
);

CREATE TABLE filing (
    id INTEGER NOT NULL, tariff VARCHAR NOT NULL, source_file VARCHAR NOT NULL, origin_key VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL, digest VARCHAR NOT NULL, parser_version VARCHAR NOT NULL, carrier VARCHAR,
    jurisdiction VARCHAR, tariff_number VARCHAR, arrival INTEGER NOT NULL, learned_at VARCHAR NOT NULL,
    added_by INTEGER NOT NULL, removed_by INTEGER, PRIMARY KEY (id),
    FOREIGN KEY(sha256) REFERENCES source_copy (sha256), FOREIGN KEY(digest) REFERENCES extraction (digest),
    FOREIGN KEY(added_by) REFERENCES run (id), FOREIGN KEY(removed_by) REFERENCES run (id)
);
CREATE INDEX ix_filing_origin_key ON filing (origin_key);
CREATE INDEX ix_filing_sha256 ON filing (sha256);
CREATE INDEX ix_filing_tariff ON filing (tariff);

CREATE TABLE seen_file (
    origin_key VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, stamp VARCHAR, PRIMARY KEY (origin_key)
);

CREATE TABLE source_state (
    source_key VARCHAR NOT NULL, last_success VARCHAR, last_error_at VARCHAR, last_error VARCHAR,
    failing INTEGER NOT NULL, PRIMARY KEY (source_key)
);

CREATE TABLE validation_result (
    id INTEGER NOT NULL, run_id INTEGER NOT NULL, suite VARCHAR NOT NULL, check_name VARCHAR NOT NULL,
    severity VARCHAR NOT NULL, meaning VARCHAR NOT NULL, success INTEGER NOT NULL, failures INTEGER NOT NULL,
    error VARCHAR, PRIMARY KEY (id), FOREIGN KEY(run_id) REFERENCES run (id)
);
CREATE INDEX ix_validation_result_run_id ON validation_result (run_id);

CREATE TABLE validation_failure (
    id INTEGER NOT NULL, result_id INTEGER NOT NULL, tariff VARCHAR, rate_id VARCHAR, finding_id VARCHAR,
    message VARCHAR NOT NULL, source_file VARCHAR, source_page INTEGER, source_line INTEGER, PRIMARY KEY (id),
    FOREIGN KEY(result_id) REFERENCES validation_result (id)
);
CREATE INDEX ix_validation_failure_result_id ON validation_failure (result_id);

CREATE TABLE data_dictionary (
    id INTEGER NOT NULL, table_name VARCHAR NOT NULL, is_view INTEGER NOT NULL, column_name VARCHAR, type VARCHAR,
    refers_to VARCHAR, description VARCHAR NOT NULL, PRIMARY KEY (id)
);
