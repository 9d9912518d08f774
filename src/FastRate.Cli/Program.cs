using FastRate.Cli;

if (args is ["solve", ..])
{
    HeadStart.Begin();
}

return App.Run(args, Terminal.OfProcess());
