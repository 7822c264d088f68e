def test_stacked_headings_and_a_dollar_sign_on_the_first_row_only(rates):
    text = """
                        Nonrecurring    Monthly
                           Charge        Rate      USOC
    (a) Per line          $12.50         $163      QF7
    (b) Per trunk          15.00        1,050      QF8
    """
    assert rates(text, "amount kind usocs") == [
        "12.50 | nonrecurring | QF7",
        "163 | recurring | QF7",
        "15.00 | nonrecurring | QF8",
        "1050 | recurring | QF8",
    ]


def test_periods_span_initial_and_additional_minutes(parse):
    document = parse("""
                        Day                    Evening
                 Initial   Each Add'l    Initial   Each Add'l
    Miles        Minute      Minute      Minute      Minute
    0 - 300      $.21        $.1900      $.15        $.120
    901 +         .31         .2900       .25         .220
    """)
    last = document.rates[-1]
    assert [(rate.position, rate.kind) for rate in document.rates[:2]] == [
        ("initial", "usage"),
        ("additional", "usage"),
    ]
    assert {each.name: each.text for each in last.qualifiers}["time_of_day"] == "Evening"
    assert [(each.low, each.high) for each in last.qualifiers if each.name == "mileage_band"] == [(901, None)]


def test_term_columns_with_one_code_a_term(rates):
    text = "\tMonth to Month\t1 Year\t24 to 48 Months\tUSOC\nPort\t$9.00\t$8.00\t$7.00\tQP0 QP1 QP2"
    assert rates(text, "term_min term_max kind usocs") == [
        "0 | 0 | recurring | QP0",
        "12 | 12 | recurring | QP1",
        "24 | 48 | recurring | QP2",
    ]


def test_words_before_first_head_the_next_column_too(rates):
    text = "\tMonthly Rate\tInstallation Charge First\tAdditional\nPort\t$9.00\t$50.00\t$20.00"
    assert rates(text, "kind position") == ["recurring | -", "nonrecurring | first", "nonrecurring | additional"]


def test_a_transposed_table(rates):
    text = "| | Harbor 10 | Harbor 50 |\n|--|--|--|\n| MRC | $100 | $300 |\n| NRC | $50 | $75 |"
    assert rates(text, "amount kind element") == [
        "100 | recurring | Harbor 10",
        "300 | recurring | Harbor 50",
        "50 | nonrecurring | Harbor 10",
        "75 | nonrecurring | Harbor 50",
    ]


def test_minimum_maximum_and_current(parse):
    document = parse("A. Monthly Rates\n\tMinimum\tMaximum\tCurrent\nAccess line\t$5.00\t$30.00\t$18.00")
    assert [rate.qualifiers[0].text for rate in document.rates] == ["minimum", "maximum", "current"]


def test_the_kind_in_the_section_heading_and_the_class_in_the_column(parse):
    document = parse("3.1 Non-Recurring Charges\n\tResidence\tBusiness\nNumber change\t$10.00\t$20.00")
    found = [(rate.kind, rate.qualifiers[0].text) for rate in document.rates]
    assert found == [("nonrecurring", "residence"), ("nonrecurring", "business")]


def test_a_second_heading_row_switches_the_class(rates):
    text = "Residential\tMonthly Rate\nAccess line\t$14.00\nBusiness\tMonthly Rate\nAccess line\t$28.00"
    assert rates(text, "description") == [
        "Residential > Access line > Monthly Rate",
        "Business > Access line > Monthly Rate",
    ]


def test_columns_by_unit(rates):
    text = "A. Administrative Non-Recurring Charges\n\tPer-Circuit\tPer-Order\nExpedite\t600\tN/A\nDate change\t0\t100"
    assert rates(text, "printed unit") == ["600 | circuit", "N/A | order", "0 | circuit", "100 | order"]


def test_two_columns_of_codes(rates):
    text = "Element\tBCS\tUSOC\tRecurring\n2-wire loop\tQEANL\tQEAL2\t10.69"
    assert rates(text, "usocs element") == ["QEAL2 | 2-wire loop"]


def test_a_wrapped_spanning_heading(rates):
    text = """
         Per call for the first 1,000         Per call in excess of 1,000
              made in each month                  made in each month
          Charge       With Tax               Charge       With Tax
         $0.0437       $0.0466               $0.0430       $0.0459
    """
    assert rates(text, "description")[2] == "Per call in excess of 1,000 made in each month > Charge"


def test_dated_columns(rates):
    text = "A. Monthly Rates\n\t1/1/2014 through 6/30/2015\tOn or after 7/1/2015\nPort\t$9.00\t$10.00"
    assert rates(text, "effective_from effective_to") == ["2014-01-01 | 2015-07-01", "2015-07-01 | -"]


def test_a_table_goes_on_over_the_page_without_its_headings(rates):
    text = "4.1 Ports\n\tInstallation\tMonthly Rate\n(a) Copper\t$50.00\t$9.00\n\f(b) Fiber\t70.00\t12.00"
    assert rates(text, "kind")[2:] == ["nonrecurring", "recurring"]


def test_prices_under_lost_headings_go_to_review(parse):
    document = parse("A. Monthly Rates\n\tMonths\tMonths\nPort\t$9.00\t$8.00")
    assert {rate.status for rate in document.rates} == {"review"}
    assert {finding.check for finding in document.findings} == {"garbled_heading"}


def test_a_heading_cut_by_a_cell_border(rates):
    text = "\t\tNonrec\turring\n\tMonthly Rate\tInitial\tSubsequent\nPort\t$1.17\t$8.50\t$10.12"
    assert rates(text, "kind position")[1:] == ["nonrecurring | initial", "nonrecurring | subsequent"]


def test_headings_centred_over_runs_of_unequal_width(rates):
    text = """
    A. Monthly Rates
                              RESIDENCE             BUSINESS
    EXCHANGE            NXX   One-Party   One-Party     Key     Trunk
    Pier Head           394     $12.40      $24.15    $30.20   $41.05
    """
    assert rates(text, "column_heading") == [
        "RESIDENCE One-Party",
        "BUSINESS One-Party",
        "BUSINESS Key",
        "BUSINESS Trunk",
    ]


def test_headings_only_one_space_apart(rates):
    text = """
                         Cents per Minute
                       Day          Evening
                  Initial Add'l Initial Add'l
    Zone 1          3.30   1.05   2.31   0.73
    """
    assert rates(text, "amount position")[1:3] == ["0.0105 | additional", "0.0231 | initial"]


def test_codes_in_the_column_headings(rates):
    assert rates("\tTwo-Wire Monthly (QC2XX)\tFour-Wire Monthly (QC4XX)\nPier\t$9.00\t$12.00", "usocs") == [
        "QC2XX",
        "QC4XX",
    ]
    assert rates("Monthly\tKey\tTrunk\nUSOC\tQKB\tQFB\nPier\t$9.00\t$12.00", "usocs") == ["QKB", "QFB"]


def test_numerals_under_a_heading_of_rate_groups(parse):
    document = parse("\tMonthly Rate by Rate Group\t\n\tI\tII\nLine\t$9.00\t$12.00")
    assert [rate.qualifiers[0].text for rate in document.rates] == ["Rate Group I", "Rate Group II"]


def test_a_column_that_says_how_each_row_is_billed(rates):
    text = "Item\tPrice\tBilled\nAttendant\t$19.00\tMonthly\nGreeting\t$95.00\tOne time\nLookup\t$1.99\tPer call"
    assert rates(text, "kind") == ["recurring", "nonrecurring", "usage"]


def test_allowances_and_commitments_are_no_prices(rates):
    text = "Plan\tCalls Included Each Month\tAnnual Commitment\tMonthly Rate\nPier\t500\t$1,200\t$9.00"
    assert rates(text, "amount") == ["9.00"]


def test_a_table_drawn_with_borders(rates):
    text = """
    +------------+-------+-----------+
    |            |   Monthly Rate    |
    | Pager      | Local | Statewide |
    +------------+-------+-----------+
    | Numeric    | $8.95 |  $12.95   |     (R)
    +------------+-------+-----------+
    """
    assert rates(text, "kind column_heading change_symbol")[1] == "recurring | Monthly Rate Statewide | R"


def test_an_html_table_inside_markdown(parse):
    document = parse("""
    ## 5.1 Harbor Line Service

    <table>
    <tr><th rowspan="2">Package</th><th colspan="2">12 Month Term</th></tr>
    <tr><th>Monthly</th><th>Install</th></tr>
    <tr><td>6 lines</td><td>$449.00</td><td>$600.00</td></tr>
    </table>
    """)
    found = [(rate.kind, rate.term_min, rate.place.line) for rate in document.rates]
    assert found == [("recurring", 12, 6), ("nonrecurring", 12, 6)]


def test_a_word_broken_over_two_lines_heads_only_its_own_column(rates):
    text = """
                          Copper                 Fiber
                               Non-                   Non-
    Element       Monthly    Recurring    Monthly   Recurring
    Entrance      $134.00     $690.00     $850.00    $915.00
    """
    assert rates(text, "kind") == ["recurring", "nonrecurring"] * 2


def test_term_columns_under_a_heading_of_usage(rates):
    text = "4.6 Per Minute Rates\n\tMonth to Month\t1 Year\nLevel 1\t$0.119\t$0.109"
    assert rates(text, "kind term_min") == ["usage | 0", "usage | 12"]


def test_a_number_before_monthly_is_no_term(rates):
    text = "\tZone 1 Monthly Rate\tOption 2 Month to Month\tMRC, Monthly Term\nPort\t$9.00\t$8.00\t$7.00"
    assert rates(text, "term_min") == ["-", "0", "0"]


def test_cents_need_only_one_decimal_place(rates):
    text = """
    4.2  Usage Rates (in cents per minute)

                     Local     Toll
    Debit calls       11.0     13.5
    Card calls        18.0     19.0
    """
    assert rates(text, "amount kind")[:2] == ["0.110 | usage", "0.135 | usage"]


def test_a_row_group_without_tabs_does_not_part_a_table_from_its_headings(rates):
    text = "\tUSOC\tMonthly\tInstallation\nBridging\n- per port\tQBR1X\t$6.00\t$40.00"
    assert rates(text, "usocs kind status") == ["QBR1X | recurring | ok", "QBR1X | nonrecurring | ok"]


def test_columns_of_prices_and_of_codes_in_turn(rates):
    text = (
        "\tResidence\t\tBusiness\t\nFeature\tMonthly Rate\tUSOC\tMonthly Rate\tUSOC\nRedial\t$3.25\tQRDRR\t$4.25\tQRDBB"
    )
    assert rates(text, "usocs") == ["QRDRR", "QRDBB"]


def test_dated_columns_over_a_row_group(rates):
    text = "|Element|Effective July 3, 2012|Effective July 2, 2013|\n|-|--|--|\n|Inward|||\n|Per minute|$0.011|$0.009|"
    assert rates(text, "effective_from status") == ["2012-07-03 | ok", "2013-07-02 | ok"]


def test_hours_of_use_are_no_labour(rates):
    text = "2.3 Extra Use\n\tPer Tenth of an Hour\nStatewide\t$1.53\n\n2.4 Repairs\n\tPer Hour\nBy day\t$60.00"
    assert rates(text, "kind") == ["usage", "nonrecurring"]


def test_the_next_service_does_not_take_over_the_columns_above_it(rates):
    text = """
    C.  MARINE SERVICE
                               Initial 3 Min.    Each Additional Min.
          Harbor calls              $2.40                 $ .80

    D.  ANSWERING SERVICE

        1.  Monthly rates

          Business hours                                 $38.00
    """
    assert rates(text, "kind position")[2] == "recurring | -"


def test_a_heading_over_a_column_that_the_first_row_leaves_blank(rates):
    text = """
                                   Monthly
    Element                                        Non-Recurring
                                  Recurring
    Application /QPAF1//1/                            $1,840.00
    Floor space                      $5.30

    /1/ Due when the application is made.
    """
    assert rates(text, "kind usocs column_heading") == [
        "nonrecurring | QPAF1 | Non-Recurring",
        "recurring | - | Monthly Recurring",
    ]


def test_numbered_columns_beside_a_code_heading(rates):
    text = """
    4.1  Monthly Rates
                                 Rate Group
    Per register             1         2         3      USOC
    (a) Both way          $22.10    $24.65    $27.30    QQM
    """
    assert rates(text, "column_heading status") == [f"Rate Group {group} | ok" for group in (1, 2, 3)]
