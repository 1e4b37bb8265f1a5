from wearout.cli import options


def backtest(
    source: options.Source,
    out: options.Out = None,
    as_json: options.AsJson = False,
    horizon: options.Horizon = None,
    as_of: options.AsOf = None,
    columns: options.Columns = None,
    work_types: options.WorkTypes = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Test the plan's forecast against the log's own past."""
    from wearout.api.backtest import backtest
    from wearout.cli.terminal import deliver

    deliver(
        lambda: backtest(
            source,
            horizon=horizon,
            as_of=as_of,
            columns=options.pairs(columns),
            work_types=options.pairs(work_types, "--work-type"),
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )
