# The Python package, built by pip from a git URL. The repository is a copy of the working tree, so changes need no commit.
source "$checkout/tests/packages/new_environment.sh"
mkdir repository
(cd "$checkout" && git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cf - -T -) \
    | tar -xf - -C repository
git -C repository init --quiet
git -C repository add --all
git -C repository -c user.name=check -c user.email=check@localhost commit --quiet --message "The working tree"

mkdir no-sdk && ln -s "$(command -v git)" no-sdk/
PATH=$PWD/no-sdk venv/bin/pip install ./repository/native/python > log.txt 2>&1 && fail "it was built without the SDK"
grep 'needs the .NET 10 SDK.* and a C compiler' log.txt

line=$(line_of README.md 'pip install "git+URL')
echo "\$ $line"
eval "${line/URL/file://$PWD/repository}"
check_installed
