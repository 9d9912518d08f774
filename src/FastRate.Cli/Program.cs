using FastRate.Cli;

return App.Run(args, Terminal.OfProcess());
