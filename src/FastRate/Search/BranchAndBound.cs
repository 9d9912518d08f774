namespace FastRate.Search;

/// <summary>
/// The search of both global methods. A worker takes the best subtree from the queue, dives into it for a while, and
/// gives back what is still open as far as the queue has room. With a full queue, that is a depth-first search.
/// </summary>
internal sealed unsafe class BranchAndBound<TRelaxation>(
    Func<int, TRelaxation> makeRelaxation, Workspace workspace, NodeStore store)
    : IPausableSearch, ISharedWork
    where TRelaxation : struct, IRelaxation
{
    private const long LeastStackBytes = 2_000_000;

    // More than the nodes of ten milliseconds take. Pages cost nothing until they are written.
    private const long RehearsedQueueBytes = 16_000_000;

    // Waking a thread costs tens of microseconds, so a solve that ends before this never does.
    private static readonly TimeSpan SoloTime = TimeSpan.FromMicroseconds(400);

    private readonly LowerBound best = workspace.Best;
    private readonly Clock clock = workspace.Clock;
    private readonly ThreadTeam team = workspace.Team;
    private readonly NodeQueue queue = store.Queue;
    private readonly List<Worker> workers = [];
    private SearchPlan plan;
    private bool teamAsleep;
    private long nodesGranted, pauseAt;

    // The gate guards the queue, these totals and each worker's published bound.
    private SpinLock gate = new(enableThreadOwnerTracking: false);
    private long nodes;
    private double closedBound;
    private bool outOfMemory;
    private volatile int busyWorkers, waitingWorkers;
    private volatile bool paused;

    public bool HasOpenNodes => busyWorkers > 0 || queue.Count > 0;

    public int OpenCount => queue.Count + workers[0].Stack.Count;

    public double Drain(Action<ReadOnlySpan<double>, double> take)
    {
        (NodeStack stack, int length) = (workers[0].Stack, workers[0].Relaxation.NodeLength);
        Publish(workers[0]);
        for (; OpenCount > 0; stack.Pop(1))
        {
            if (stack.Count == 0)
            {
                queue.Pop(stack.Push(queue.NextBound));
            }

            take(new(stack.NodeAt(stack.Count - 1), length), stack.BoundAt(stack.Count - 1));
        }

        return closedBound;
    }

    public double[] Probe(Random random, ref long nodesTaken) =>
        new TreeProbe<TRelaxation>(workers[0].Relaxation, workspace, random).Run(plan.RootBound, ref nodesTaken);

    public SearchState Continue(SearchState state, long nextPause)
    {
        (nodes, nodesGranted, pauseAt, paused, teamAsleep) = (state.Nodes, state.Nodes, nextPause, false, plan.Threads > 1);
        try
        {
            // Helpers keep their nodes over a pause.
            if (busyWorkers > (workers[0].IsBusy ? 1 : 0))
            {
                WakeTeam();
            }

            Work(workers[0]);
        }
        catch
        {
            Abort();
            throw;
        }
        finally
        {
            team.Finish();
        }

        return State();
    }

    public void Join(int member)
    {
        workers[member].Relaxation.Prepare();
        Work(workers[member]);
    }

    public void Abort() => clock.Stop(SolveStatus.Cancelled);

    public void Hire(int threads)
    {
        team.Hire(threads);
        while (workers.Count < threads)
        {
            workers.Add(new Worker(makeRelaxation(workers.Count), store.StackOf(workers.Count)));
        }
    }

    public void Start(in SearchPlan searchPlan)
    {
        plan = searchPlan;
        Hire(plan.Threads);
        Worker caller = workers[0];
        caller.Relaxation.Prepare();
        int length = caller.Relaxation.NodeLength, roots = caller.Relaxation.RootCount;
        long memory = store == workspace.Nodes ? plan.MainMemory : plan.SideMemory;
        queue.Reset(length, memory / 4 * 3, leastCapacity: plan.Threads * caller.Relaxation.Width, plan.BreadthFirst);
        foreach (Worker worker in workers)
        {
            worker.Reset(length, Math.Max(LeastStackBytes, memory / 4 / plan.Threads));
            worker.Stack.Reserve(plan.Toolkit.Rehearses ? (int)(LeastStackBytes / sizeof(double) / length) : 0);
        }

        queue.Reserve(plan.Toolkit.Rehearses ? Math.Min(RehearsedQueueBytes, memory) : 0);
        for (int root = roots - 1; root >= 0; root--)
        {
            caller.Relaxation.WriteRoot(root, caller.Stack.Push(plan.RootBound));
        }

        (caller.IsBusy, busyWorkers, waitingWorkers, closedBound, outOfMemory) = (true, 1, 0, double.NegativeInfinity, false);
    }

    private void WakeTeam()
    {
        teamAsleep = false;
        team.Wake(this, plan.Threads);
    }

    private void Work(Worker worker)
    {
        do
        {
            Dive(worker);
        }
        while (Exchange(worker) || AwaitNode(worker));
    }

    [MethodImpl(Hot)]
    private void Dive(Worker worker)
    {
        NodeStack stack = worker.Stack;
        bool reports = plan.Observer is not null && worker == workers[0];
        int width = worker.Relaxation.Width;
        while (stack.Count > 0 && worker.Nodes < plan.DiveLength && !clock.Expired)
        {
            double bound = stack.BoundAt(stack.Count - 1);
            if (bound <= best.Cutoff)
            {
                worker.Close(bound);
                stack.Pop(1);
                continue;
            }

            int count = Grant(Math.Min(width, stack.Count));
            if (count == 0)
            {
                clock.Stop(SolveStatus.NodeLimit);
                return;
            }

            Branch(worker, count);
            if (reports)
            {
                ObserveIfDue();
            }

            // Share with a worker that waits, and fill idle lanes from the queue.
            if (stack.Count > width ? waitingWorkers > 0 : stack.Count < width && queue.Count > 0)
            {
                return;
            }
        }
    }

    /// <summary>How many of these nodes the node limit allows.</summary>
    [MethodImpl(Inline)]
    private int Grant(int wanted)
    {
        if (plan.NodeLimit == long.MaxValue)
        {
            return wanted;
        }

        int refused = (int)Math.Clamp(Interlocked.Add(ref nodesGranted, wanted) - plan.NodeLimit, 0, wanted);
        Interlocked.Add(ref nodesGranted, -refused);
        return wanted - refused;
    }

    /// <summary>Replaces the top nodes by their children.</summary>
    [MethodImpl(Inline)]
    private void Branch(Worker worker, int count)
    {
        NodeStack stack = worker.Stack;
        stack.Reserve(count * (IRelaxation.MostChildren - 1));
        stack.Pop(count);
        Span<double> bounds = worker.Bounds.AsSpan(0, count);
        for (int index = 0; index < count; index++)
        {
            bounds[index] = stack.BoundAt(stack.Count + index);
        }

        worker.Close(worker.Relaxation.Bound(stack.NodeAt(stack.Count), bounds));
        int repeated = 0;
        double cutoff = best.Cutoff;
        for (int index = 0; index < count; index++)
        {
            bool open = bounds[index] > cutoff;
            int children = open && stack.HasRoom ? worker.Relaxation.Divide(index, stack.NodeAt(stack.Count)) : 0;
            if (children == 0)
            {
                // Discarded or given up; either way its bound stays part of the answer.
                worker.Close(bounds[index]);
                worker.OutOfMemory |= open && !stack.HasRoom;
            }

            repeated += children == 1 ? 1 : 0;
            stack.PushWritten(children, bounds[index]);
        }

        // A node that is to be bounded again is counted then.
        worker.Nodes += count - repeated;
        if (repeated > 0 && plan.NodeLimit != long.MaxValue)
        {
            Interlocked.Add(ref nodesGranted, -repeated);
        }
    }

    /// <summary>Gives open nodes back and takes the best one. False if the worker has nothing to go on with.</summary>
    [MethodImpl(Hot)]
    private bool Exchange(Worker worker)
    {
        if (teamAsleep && clock.Reason == SolveStatus.Unsolved && worker.Stack.Count + queue.Count > 1
            && clock.Elapsed >= SoloTime)
        {
            WakeTeam();
        }

        using var held = new Hold(ref gate);
        NodeStack stack = worker.Stack;
        int given = 0;
        paused = nodes + worker.Nodes >= pauseAt;
        bool goesOn = clock.Reason == SolveStatus.Unsolved;
        for (; goesOn && given < stack.Count && queue.HasRoom; given++)
        {
            queue.Push(stack.NodeAt(given), stack.BoundAt(given));
        }

        stack.RemoveShallowest(given);
        if (queue.Count > 0 && queue.IsByBound && queue.NextBound <= best.Cutoff)
        {
            closedBound = Math.Max(closedBound, queue.NextBound);
            queue.Clear();
        }

        while (goesOn && stack.Count < worker.Relaxation.Width && queue.Count > 0)
        {
            queue.Pop(stack.Push(queue.NextBound));
        }

        Publish(worker);
        (nodes, worker.Nodes) = (nodes + worker.Nodes, 0);
        best.NoteEffort(nodes);
        if (worker.IsBusy != stack.Count > 0)
        {
            worker.IsBusy = !worker.IsBusy;
            busyWorkers += worker.IsBusy ? 1 : -1;
        }

        return worker.IsBusy && goesOn && !paused;
    }

    /// <summary>Waits for another worker to give a node back. False when the search is over.</summary>
    private bool AwaitNode(Worker worker)
    {
        Interlocked.Increment(ref waitingWorkers);
        bool found = false;
        for (int waits = 0; !found && busyWorkers > 0 && !paused && !clock.Expired; waits++)
        {
            ThreadTeam.Pause(waits);
            found = queue.Count > 0 && Exchange(worker);
            if (plan.Observer is not null && worker == workers[0])
            {
                ObserveIfDue();
            }
        }

        Interlocked.Decrement(ref waitingWorkers);
        return found;
    }

    private void Publish(Worker worker)
    {
        worker.PublishedBound = worker.Stack.LargestBound;
        closedBound = Math.Max(closedBound, worker.ClosedBound);
        outOfMemory |= worker.OutOfMemory;
    }

    private void ObserveIfDue()
    {
        if (plan.Observer!.IsDue)
        {
            plan.Observer.Observe(best.Value, State());
        }
    }

    // Only the calling thread asks. A helper's published bound covers all that it has done since it published it.
    private SearchState State()
    {
        using var held = new Hold(ref gate);
        Publish(workers[0]);
        double bound = Math.Max(best.Value, Math.Max(closedBound, queue.LargestBound));
        foreach (Worker worker in workers)
        {
            bound = Math.Max(bound, worker.PublishedBound);
        }

        return new(bound, nodes + workers[0].Nodes, outOfMemory);
    }

    private readonly ref struct Hold : IDisposable
    {
        private readonly ref SpinLock gate;

        public Hold(ref SpinLock held)
        {
            gate = ref held;
            for (int waits = 0; ; waits++)
            {
                bool taken = false;
                gate.TryEnter(ref taken);
                if (taken)
                {
                    return;
                }

                ThreadTeam.Pause(waits);
            }
        }

        public void Dispose() => gate.Exit(useMemoryBarrier: false);
    }

    private sealed class Worker(TRelaxation relaxation, NodeStack stack)
    {
        public readonly NodeStack Stack = stack;
        public readonly double[] Bounds = new double[relaxation.Width];
        public TRelaxation Relaxation = relaxation;

        /// <summary>The nodes bounded since the last exchange.</summary>
        public int Nodes;

        /// <summary>The largest bound of what it discarded, and of what it held at its last exchange.</summary>
        public double ClosedBound, PublishedBound;

        public bool IsBusy, OutOfMemory;

        public void Reset(int nodeLength, long stackBytes)
        {
            Stack.Reset(nodeLength, stackBytes);
            (Nodes, IsBusy, OutOfMemory) = (0, false, false);
            ClosedBound = PublishedBound = double.NegativeInfinity;
        }

        [MethodImpl(Inline)]
        public void Close(double bound) => ClosedBound = double.MaxNative(ClosedBound, bound);
    }
}
