using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Search;

/// <summary>
/// The search of both global methods. A worker takes the best subtree from the pool, dives into it for a while, and
/// gives back what is still open as far as the pool has room. With a full pool, that is a depth-first search.
/// </summary>
internal sealed unsafe class BranchAndBound<TRelaxation>(
    Func<int, TRelaxation> makeRelaxation, LowerBound best, Clock clock, Crew crew, Arena arena) : ISharedWork
    where TRelaxation : struct, IRelaxation
{
    private const long LeastStackBytes = 2_000_000;

    // Waking a thread costs tens of microseconds, so a solve that ends before this never does.
    private static readonly TimeSpan SoloTime = TimeSpan.FromMicroseconds(400);

    private readonly NodePool pool = new(arena);
    private readonly List<Worker> workers = [];
    private SearchPlan plan;
    private bool crewAsleep;
    private long nodesGranted;

    // The gate guards the pool, these totals and each worker's published bound.
    private SpinLock gate = new(enableThreadOwnerTracking: false);
    private long nodes;
    private double closedBound;
    private bool outOfMemory;
    private volatile int busyWorkers, waitingWorkers;

    public SearchState Run(in SearchPlan searchPlan)
    {
        Start(searchPlan);
        try
        {
            Work(workers[0]);
        }
        catch
        {
            Abort();
            throw;
        }
        finally
        {
            crew.Finish();
        }

        return State();
    }

    public void Join(int member)
    {
        workers[member].Relaxation.Prepare();
        Work(workers[member]);
    }

    public void Abort() => clock.Stop(SolveStatus.Cancelled);

    private void Start(in SearchPlan searchPlan)
    {
        plan = searchPlan;
        crew.Hire(plan.Threads);
        while (workers.Count < plan.Threads)
        {
            workers.Add(new Worker(makeRelaxation(workers.Count), new NodeStack(arena)));
        }

        Worker caller = workers[0];
        caller.Relaxation.Prepare();
        int length = caller.Relaxation.NodeLength, roots = caller.Relaxation.RootCount;
        pool.Reset(length, plan.Memory / 4 * 3, leastCapacity: plan.Threads, plan.BreadthFirst);
        foreach (Worker worker in workers)
        {
            worker.Reset(length, Math.Max(LeastStackBytes, plan.Memory / 4 / plan.Threads));
        }

        for (int root = roots - 1; root >= 0; root--)
        {
            caller.Relaxation.WriteRoot(root, caller.Stack.Push(plan.RootBound));
        }

        (caller.IsBusy, busyWorkers, waitingWorkers, crewAsleep) = (true, 1, 0, plan.Threads > 1);
        (nodes, nodesGranted, closedBound, outOfMemory) = (0, 0, double.NegativeInfinity, false);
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
        while (stack.Count > 0 && worker.Nodes < plan.DiveLength && !clock.Expired)
        {
            int top = stack.Count - 1;
            double bound = stack.BoundAt(top);
            if (bound <= best.Cutoff)
            {
                worker.Close(bound);
                continue;
            }

            if (plan.NodeLimit != long.MaxValue && Interlocked.Increment(ref nodesGranted) > plan.NodeLimit)
            {
                clock.Stop(SolveStatus.NodeLimit);
                return;
            }

            Branch(worker, top, bound);
            if (reports)
            {
                ReportIfDue();
            }

            if (waitingWorkers > 0 && stack.Count > 1)
            {
                return;
            }
        }
    }

    [MethodImpl(Inline)]
    private void Branch(Worker worker, int top, double inherited)
    {
        NodeStack stack = worker.Stack;
        stack.ReserveOneMore();
        Assessment found = worker.Relaxation.Bound(stack.NodeAt(top), inherited);
        worker.Nodes++;
        worker.ClosedBound = double.MaxNative(worker.ClosedBound, found.CutAway);

        // Written so that a NaN keeps the parent's bound.
        double bound = found.Bound < inherited ? found.Bound : inherited;
        if (bound <= best.Cutoff)
        {
            worker.Close(bound);
        }
        else if (stack.HasRoom && worker.Relaxation.TrySplit(stack.NodeAt(top), stack.NodeAt(top + 1)))
        {
            stack.BoundAt(top) = bound;
            stack.Push(bound);
        }
        else
        {
            // Given up, but its bound stays part of the answer.
            worker.OutOfMemory |= !stack.HasRoom;
            worker.Close(bound);
        }
    }

    /// <summary>Gives open nodes back and takes the best one. False if the worker has nothing to go on with.</summary>
    [MethodImpl(Hot)]
    private bool Exchange(Worker worker)
    {
        if (crewAsleep && worker.Stack.Count + pool.Count > 1 && clock.Elapsed >= SoloTime)
        {
            crewAsleep = false;
            crew.Wake(this, plan.Threads);
        }

        using var held = new Hold(ref gate);
        NodeStack stack = worker.Stack;
        int given = 0;
        for (; given < stack.Count && pool.HasRoom; given++)
        {
            pool.Push(stack.NodeAt(given), stack.BoundAt(given));
        }

        stack.RemoveShallowest(given);
        if (pool.Count > 0 && !plan.BreadthFirst && pool.NextBound <= best.Cutoff)
        {
            closedBound = Math.Max(closedBound, pool.NextBound);
            pool.Clear();
        }

        if (stack.Count == 0 && pool.Count > 0)
        {
            pool.Pop(stack.Push(pool.NextBound));
        }

        Publish(worker);
        (nodes, worker.Nodes) = (nodes + worker.Nodes, 0);
        best.NoteEffort(nodes);
        if (worker.IsBusy != stack.Count > 0)
        {
            worker.IsBusy = !worker.IsBusy;
            busyWorkers += worker.IsBusy ? 1 : -1;
        }

        return worker.IsBusy && clock.Reason == SolveStatus.Unsolved;
    }

    /// <summary>Waits for another worker to give a node back. False when the search is over.</summary>
    private bool AwaitNode(Worker worker)
    {
        Interlocked.Increment(ref waitingWorkers);
        bool found = false;
        for (int waits = 0; !found && busyWorkers > 0 && !clock.Expired; waits++)
        {
            Crew.Pause(waits);
            found = pool.Count > 0 && Exchange(worker);
            if (plan.Observer is not null && worker == workers[0])
            {
                ReportIfDue();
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

    private void ReportIfDue()
    {
        if (plan.Observer!.IsDue)
        {
            plan.Observer.Report(State());
        }
    }

    // Only the calling thread asks. A helper's published bound covers all that it has done since it published it.
    private SearchState State()
    {
        using var held = new Hold(ref gate);
        Publish(workers[0]);
        double bound = Math.Max(best.Value, Math.Max(closedBound, pool.LargestBound));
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

                Crew.Pause(waits);
            }
        }

        public void Dispose() => gate.Exit(useMemoryBarrier: false);
    }

    private sealed class Worker(TRelaxation relaxation, NodeStack stack)
    {
        public readonly NodeStack Stack = stack;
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
        public void Close(double bound)
        {
            ClosedBound = double.MaxNative(ClosedBound, bound);
            Stack.Pop();
        }
    }
}
